<?xml version="1.0" encoding="UTF-8"?>
<?mso-application progid="Excel.Sheet"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<ExcelWorkbook xmlns="urn:schemas-microsoft-com:office:excel"></ExcelWorkbook>
<Styles>
<Style ss:ID="s0"><Font ss:StrikeThrough="0"/><NumberFormat ss:Format="General"/></Style>
</Styles>
<Worksheet ss:Name="Wear"><Table>
<Column ss:Index="3" ss:Hidden="1"/>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">Specimen</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="String">Load (N)</Data></Cell><Cell ss:Index="3" ss:StyleID="s0"><Data ss:Type="String">Initial mass (g)</Data></Cell><Cell ss:Index="4" ss:StyleID="s0"><Data ss:Type="String">Initial mass (g)</Data></Cell><Cell ss:Index="5" ss:StyleID="s0"><Data ss:Type="String">Final mass (g)</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">P1</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">10</Data></Cell><Cell ss:Index="3" ss:StyleID="s0"><Data ss:Type="Number">8.05</Data></Cell><Cell ss:Index="4" ss:StyleID="s0"><Data ss:Type="Number">8.0432</Data></Cell><Cell ss:Index="5" ss:StyleID="s0"><Data ss:Type="Number">8.0382</Data></Cell></Row>
<Row ss:Hidden="1"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">P2</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">10</Data></Cell><Cell ss:Index="3" ss:StyleID="s0"><Data ss:Type="Number">7.99</Data></Cell><Cell ss:Index="4" ss:StyleID="s0"><Data ss:Type="Number">7.9469</Data></Cell><Cell ss:Index="5" ss:StyleID="s0"><Data ss:Type="Number">7.9015</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">P3</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">10</Data></Cell><Cell ss:Index="3" ss:StyleID="s0"><Data ss:Type="Number">8.11</Data></Cell><Cell ss:Index="4" ss:StyleID="s0"><Data ss:Type="Number">8.102</Data></Cell><Cell ss:Index="5" ss:StyleID="s0"><Data ss:Type="Number">8.0968</Data></Cell></Row>
</Table><WorksheetOptions xmlns="urn:schemas-microsoft-com:office:excel"></WorksheetOptions></Worksheet>
</Workbook>
