<?xml version="1.0" encoding="UTF-8"?>
<?mso-application progid="Excel.Sheet"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<ExcelWorkbook xmlns="urn:schemas-microsoft-com:office:excel"></ExcelWorkbook>
<Styles>
<Style ss:ID="s0"><Font ss:StrikeThrough="0"/><NumberFormat ss:Format="General"/></Style>
<Style ss:ID="s1"><Font ss:StrikeThrough="0"/><NumberFormat ss:Format="0&quot; kg/m3&quot;"/></Style>
<Style ss:ID="s2"><Font ss:StrikeThrough="0"/><NumberFormat ss:Format="&quot;P&quot;0"/></Style>
<Style ss:ID="s3"><Font ss:StrikeThrough="0"/><NumberFormat ss:Format="0&quot; kgf&quot;"/></Style>
<Style ss:ID="s4"><Font ss:StrikeThrough="0"/><NumberFormat ss:Format="0.0,&quot; km&quot;"/></Style>
<Style ss:ID="s5"><Font ss:StrikeThrough="0"/><NumberFormat ss:Format="0&quot; mg&quot;"/></Style>
<Style ss:ID="s6"><Font ss:StrikeThrough="0"/><NumberFormat ss:Format="0\ \m\g"/></Style>
</Styles>
<Worksheet ss:Name="Wear"><Table>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">Density</Data></Cell><Cell ss:Index="2" ss:StyleID="s1"><Data ss:Type="Number">2000</Data></Cell></Row>
<Row ss:Hidden="0"></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">Specimen</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="String">Load</Data></Cell><Cell ss:Index="3" ss:StyleID="s0"><Data ss:Type="String">Distance</Data></Cell><Cell ss:Index="4" ss:StyleID="s0"><Data ss:Type="String">Initial mass</Data></Cell><Cell ss:Index="5" ss:StyleID="s0"><Data ss:Type="String">Final mass</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s2"><Data ss:Type="Number">1</Data></Cell><Cell ss:Index="2" ss:StyleID="s3"><Data ss:Type="Number">1</Data></Cell><Cell ss:Index="3" ss:StyleID="s4"><Data ss:Type="Number">1500</Data></Cell><Cell ss:Index="4" ss:StyleID="s5"><Data ss:Type="Number">8043.2</Data></Cell><Cell ss:Index="5" ss:StyleID="s6"><Data ss:Type="Number">8038.2</Data></Cell></Row>
</Table><WorksheetOptions xmlns="urn:schemas-microsoft-com:office:excel"></WorksheetOptions></Worksheet>
</Workbook>
