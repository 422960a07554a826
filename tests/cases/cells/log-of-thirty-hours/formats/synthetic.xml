<?xml version="1.0" encoding="UTF-8"?>
<?mso-application progid="Excel.Sheet"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<ExcelWorkbook xmlns="urn:schemas-microsoft-com:office:excel"></ExcelWorkbook>
<Styles>
<Style ss:ID="s0"><Font ss:StrikeThrough="0"/><NumberFormat ss:Format="General"/></Style>
<Style ss:ID="s1"><Font ss:StrikeThrough="0"/><NumberFormat ss:Format="hh:mm:ss"/></Style>
</Styles>
<Worksheet ss:Name="Wear"><Table>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">Time</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="String">COF</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1899-12-31T00:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.3</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1899-12-31T01:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.31</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1899-12-31T02:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.32</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1899-12-31T03:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.3</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1899-12-31T04:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.31</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1899-12-31T05:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.32</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1899-12-31T06:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.3</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1899-12-31T07:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.31</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1899-12-31T08:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.32</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1899-12-31T09:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.3</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1899-12-31T10:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.31</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1899-12-31T11:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.32</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1899-12-31T12:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.3</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1899-12-31T13:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.31</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1899-12-31T14:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.32</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1899-12-31T15:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.3</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1899-12-31T16:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.31</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1899-12-31T17:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.32</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1899-12-31T18:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.3</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1899-12-31T19:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.31</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1899-12-31T20:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.32</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1899-12-31T21:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.3</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1899-12-31T22:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.31</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1899-12-31T23:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.32</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1900-01-01T00:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.3</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1900-01-01T01:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.31</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1900-01-01T02:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.32</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1900-01-01T03:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.3</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1900-01-01T04:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.31</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1900-01-01T05:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.32</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1900-01-01T06:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">0.3</Data></Cell></Row>
</Table><WorksheetOptions xmlns="urn:schemas-microsoft-com:office:excel"></WorksheetOptions></Worksheet>
</Workbook>
