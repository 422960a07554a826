<?xml version="1.0" encoding="UTF-8"?>
<?mso-application progid="Excel.Sheet"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<ExcelWorkbook xmlns="urn:schemas-microsoft-com:office:excel"></ExcelWorkbook>
<Styles>
<Style ss:ID="s0"><Font ss:StrikeThrough="0"/><NumberFormat ss:Format="General"/></Style>
</Styles>
<Worksheet ss:Name="Wear"><Table>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">Track radius (mm)</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">10</Data></Cell></Row>
<Row ss:Hidden="0"></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">Specimen</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="String">Cycles</Data></Cell><Cell ss:Index="3" ss:StyleID="s0"><ss:Data ss:Type="String" xmlns="http://www.w3.org/TR/REC-html40">Wear rate (10<Sup>-6</Sup> mm<Sup>3</Sup>/Nm)</ss:Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">P1</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><ss:Data ss:Type="String" xmlns="http://www.w3.org/TR/REC-html40">10<Sup>4</Sup></ss:Data></Cell><Cell ss:Index="3" ss:StyleID="s0"><Data ss:Type="Number">2.1</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">P2</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><ss:Data ss:Type="String" xmlns="http://www.w3.org/TR/REC-html40">2×10<Sup>4</Sup></ss:Data></Cell><Cell ss:Index="3" ss:StyleID="s0"><Data ss:Type="Number">2.3</Data></Cell></Row>
</Table><WorksheetOptions xmlns="urn:schemas-microsoft-com:office:excel"></WorksheetOptions></Worksheet>
</Workbook>
