<?xml version="1.0" encoding="UTF-8"?>
<?mso-application progid="Excel.Sheet"?>
<Workbook xmlns="urn:schemas-microsoft-com:office:spreadsheet" xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet">
<ExcelWorkbook xmlns="urn:schemas-microsoft-com:office:excel"></ExcelWorkbook>
<Styles>
<Style ss:ID="s0"><Font ss:StrikeThrough="0"/><NumberFormat ss:Format="General"/></Style>
</Styles>
<Worksheet ss:Name="Wear"><Table>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">Specimen</Data></Cell><Cell ss:Index="2" ss:StyleID="s0" ss:MergeDown="0" ss:MergeAcross="2"><Data ss:Type="String">Initial mass (g)</Data></Cell><Cell ss:Index="5" ss:StyleID="s0" ss:MergeDown="0" ss:MergeAcross="1"><Data ss:Type="String">Final mass (g)</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">P1</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">8.0431</Data></Cell><Cell ss:Index="3" ss:StyleID="s0"><Data ss:Type="Number">8.0432</Data></Cell><Cell ss:Index="4" ss:StyleID="s0"><Data ss:Type="Number">8.0436</Data></Cell><Cell ss:Index="5" ss:StyleID="s0"><Data ss:Type="Number">8.0382</Data></Cell><Cell ss:Index="6" ss:StyleID="s0"><Data ss:Type="Number">8.038</Data></Cell></Row>
<Row ss:Hidden="0"><Cell ss:Index="1" ss:StyleID="s0"><Data ss:Type="String">P2</Data></Cell><Cell ss:Index="2" ss:StyleID="s0"><Data ss:Type="Number">7.9469</Data></Cell><Cell ss:Index="3" ss:StyleID="s0"><Data ss:Type="Number">7.9469</Data></Cell><Cell ss:Index="4" ss:StyleID="s0"><Data ss:Type="Number">7.9469</Data></Cell><Cell ss:Index="5" ss:StyleID="s0"><Data ss:Type="Number">7.9415</Data></Cell><Cell ss:Index="6" ss:StyleID="s0"><Data ss:Type="Number">7.9415</Data></Cell></Row>
</Table><WorksheetOptions xmlns="urn:schemas-microsoft-com:office:excel"></WorksheetOptions></Worksheet>
</Workbook>
