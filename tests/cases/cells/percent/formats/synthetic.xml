<?xml version="1.0" encoding="UTF-8"?>
<?mso-application progid="Excel.Sheet"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<ExcelWorkbook xmlns="urn:schemas-microsoft-com:office:excel"></ExcelWorkbook>
<Styles>
<Style ss:ID="s0"><Font ss:StrikeThrough="0"/><NumberFormat ss:Format="General"/></Style>
<Style ss:ID="s1"><Font ss:StrikeThrough="0"/><NumberFormat ss:Format="0%"/></Style>
<Style ss:ID="s2"><Font ss:StrikeThrough="0"/><NumberFormat ss:Format="0.0%"/></Style>
<Style ss:ID="s3"><Font ss:StrikeThrough="0"/><NumberFormat ss:Format="0&quot;%&quot;"/></Style>
<Style ss:ID="s4"><Font ss:StrikeThrough="0"/><NumberFormat ss:Format="0.0_%"/></Style>
<Style ss:ID="s5"><Font ss:StrikeThrough="0"/><NumberFormat ss:Format="0.00%"/></Style>
</Styles>
<Worksheet ss:Name="Wear"><Table>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">Humidity</Data></Cell><Cell ss:Index="2" ss:StyleID="s1"><Data ss:Type="Number">0.45</Data></Cell></Row>
<Row ss:Hidden="0"></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">Specimen</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="String">SiC (%)</Data></Cell><Cell ss:Index="3" ss:StyleID="s0"><Data ss:Type="String">Mass loss (mg)</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">P1</Data></Cell><Cell ss:Index="2" ss:StyleID="s2"><Data ss:Type="Number">0.05</Data></Cell><Cell ss:Index="3" ss:StyleID="s0"><Data ss:Type="Number">5.1</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">P2</Data></Cell><Cell ss:Index="2" ss:StyleID="s3"><Data ss:Type="Number">5</Data></Cell><Cell ss:Index="3" ss:StyleID="s0"><Data ss:Type="Number">5.3</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">P3</Data></Cell><Cell ss:Index="2" ss:StyleID="s4"><Data ss:Type="Number">10</Data></Cell><Cell ss:Index="3" ss:StyleID="s0"><Data ss:Type="Number">3.2</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">P4</Data></Cell><Cell ss:Index="2" ss:StyleID="s5"><Data ss:Type="Number">0.1</Data></Cell><Cell ss:Index="3" ss:StyleID="s0"><Data ss:Type="Number">3.4</Data></Cell></Row>
</Table><WorksheetOptions xmlns="urn:schemas-microsoft-com:office:excel"></WorksheetOptions></Worksheet>
</Workbook>
