<?xml version="1.0" encoding="UTF-8"?>
<?mso-application progid="Excel.Sheet"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<ExcelWorkbook xmlns="urn:schemas-microsoft-com:office:excel"></ExcelWorkbook>
<Styles>
<Style ss:ID="s0"><Font ss:StrikeThrough="0"/><NumberFormat ss:Format="General"/></Style>
<Style ss:ID="s1"><Font ss:StrikeThrough="0"/><NumberFormat ss:Format="h:mm:ss"/></Style>
<Style ss:ID="s2"><Font ss:StrikeThrough="0"/><NumberFormat ss:Format="h:mm"/></Style>
<Style ss:ID="s3"><Font ss:StrikeThrough="0"/><NumberFormat ss:Format="[h]:mm:ss"/></Style>
<Style ss:ID="s4"><Font ss:StrikeThrough="0"/><NumberFormat ss:Format="d hh:mm:ss"/></Style>
</Styles>
<Worksheet ss:Name="Wear"><Table>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">Sliding speed</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="String">0.5 m/s</Data></Cell></Row>
<Row ss:Hidden="0"></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">Specimen</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="String">Hours</Data></Cell><Cell ss:Index="3" ss:StyleID="s0"><Data ss:Type="String">Mass loss (mg)</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">P1</Data></Cell><Cell ss:Index="2" ss:StyleID="s1"><Data ss:Type="DateTime">1899-12-31T02:00:00.000</Data></Cell><Cell ss:Index="3" ss:StyleID="s0"><Data ss:Type="Number">5.1</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">P2</Data></Cell><Cell ss:Index="2" ss:StyleID="s2"><Data ss:Type="DateTime">1899-12-31T02:30:00.000</Data></Cell><Cell ss:Index="3" ss:StyleID="s0"><Data ss:Type="Number">5.3</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">P3</Data></Cell><Cell ss:Index="2" ss:StyleID="s3"><Data ss:Type="DateTime">1900-01-01T12:00:00.000</Data></Cell><Cell ss:Index="3" ss:StyleID="s0"><Data ss:Type="Number">70.2</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">P4</Data></Cell><Cell ss:Index="2" ss:StyleID="s4"><Data ss:Type="DateTime">1900-01-01T12:00:00.000</Data></Cell><Cell ss:Index="3" ss:StyleID="s0"><Data ss:Type="Number">71.4</Data></Cell></Row>
</Table><WorksheetOptions xmlns="urn:schemas-microsoft-com:office:excel"></WorksheetOptions></Worksheet>
</Workbook>
