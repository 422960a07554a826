<?xml version="1.0" encoding="UTF-8"?>
<?mso-application progid="Excel.Sheet"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<ExcelWorkbook xmlns="urn:schemas-microsoft-com:office:excel"></ExcelWorkbook>
<Styles>
<Style ss:ID="s0"><Font ss:StrikeThrough="0"/><NumberFormat ss:Format="General"/></Style>
<Style ss:ID="s1"><Font ss:StrikeThrough="1"/><NumberFormat ss:Format="General"/></Style>
</Styles>
<Worksheet ss:Name="Wear"><Table>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">Load (N)</Data></Cell><Cell ss:Index="2" ss:StyleID="s1"><Data ss:Type="Number">10</Data></Cell><Cell ss:Index="3" ss:StyleID="s0"><Data ss:Type="Number">20</Data></Cell></Row>
<Row ss:Hidden="0"></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">Specimen</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="String">Initial mass 1 (g)</Data></Cell><Cell ss:Index="3" ss:StyleID="s0"><Data ss:Type="String">Initial mass 2 (g)</Data></Cell><Cell ss:Index="4" ss:StyleID="s0"><Data ss:Type="String">Final mass (g)</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">P1</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">8.0432</Data></Cell><Cell ss:Index="3" ss:StyleID="s1"><Data ss:Type="Number">8.05</Data></Cell><Cell ss:Index="4" ss:StyleID="s0"><Data ss:Type="Number">8.0382</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s1"><Data ss:Type="String">P2</Data></Cell><Cell ss:Index="2" ss:StyleID="s1"><Data ss:Type="Number">7.9468</Data></Cell><Cell ss:Index="3" ss:StyleID="s1"><Data ss:Type="Number">7.947</Data></Cell><Cell ss:Index="4" ss:StyleID="s1"><Data ss:Type="Number">7.9015</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">P3</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">8.102</Data></Cell><Cell ss:Index="3" ss:StyleID="s0"><Data ss:Type="Number">8.102</Data></Cell><Cell ss:Index="4" ss:StyleID="s0"><ss:Data ss:Type="String" xmlns="http://www.w3.org/TR/REC-html40"><S>8.0869</S> 8.0968</ss:Data></Cell></Row>
</Table><WorksheetOptions xmlns="urn:schemas-microsoft-com:office:excel"></WorksheetOptions></Worksheet>
</Workbook>
