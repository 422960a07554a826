<?xml version="1.0" encoding="UTF-8"?>
<?mso-application progid="Excel.Sheet"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<ExcelWorkbook xmlns="urn:schemas-microsoft-com:office:excel"></ExcelWorkbook>
<Styles>
<Style ss:ID="s0"><Font ss:StrikeThrough="0"/><NumberFormat ss:Format="General"/></Style>
</Styles>
<Worksheet ss:Name="Wear"><Table>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">Load</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="String">10 N</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">Specimen</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="String">Mass loss (mg)</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">P1</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">5.1</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">P2</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">5.3</Data></Cell></Row>
<Row ss:Hidden="0"></Row>
<Row ss:Hidden="1"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">Load</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="String">20 N</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">Specimen</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="String">Mass loss (mg)</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">P3</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">9.9</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">P4</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">9.7</Data></Cell></Row>
</Table><WorksheetOptions xmlns="urn:schemas-microsoft-com:office:excel"></WorksheetOptions></Worksheet>
</Workbook>
