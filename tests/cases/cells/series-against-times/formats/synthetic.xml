<?xml version="1.0" encoding="UTF-8"?>
<?mso-application progid="Excel.Sheet"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<ExcelWorkbook xmlns="urn:schemas-microsoft-com:office:excel"></ExcelWorkbook>
<Styles>
<Style ss:ID="s0"><Font ss:StrikeThrough="0"/><NumberFormat ss:Format="General"/></Style>
<Style ss:ID="s1"><Font ss:StrikeThrough="0"/><NumberFormat ss:Format="h:mm"/></Style>
<Style ss:ID="s2"><Font ss:StrikeThrough="0"/><NumberFormat ss:Format="[h]:mm"/></Style>
</Styles>
<Worksheet ss:Name="Wear"><Table>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">Time</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="String">Measured (µm)</Data></Cell><Cell ss:Index="3" ss:StyleID="s0"><Data ss:Type="String">Model (µm)</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1899-12-31T06:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">12.0</Data></Cell><Cell ss:Index="3" ss:StyleID="s0"><Data ss:Type="Number">13.200000000000001</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="DateTime">1899-12-31T12:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">24.0</Data></Cell><Cell ss:Index="3" ss:StyleID="s0"><Data ss:Type="Number">26.400000000000002</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s2"><Data ss:Type="DateTime">1900-01-01T00:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">48.0</Data></Cell><Cell ss:Index="3" ss:StyleID="s0"><Data ss:Type="Number">52.800000000000004</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s2"><Data ss:Type="DateTime">1900-01-02T00:00:00.000</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">96.0</Data></Cell><Cell ss:Index="3" ss:StyleID="s0"><Data ss:Type="Number">105.60000000000001</Data></Cell></Row>
</Table><WorksheetOptions xmlns="urn:schemas-microsoft-com:office:excel"></WorksheetOptions></Worksheet>
</Workbook>
