<?xml version="1.0"?>
<Workbook xmlns:ss="urn:schemas-microsoft-com:office:spreadsheet" xmlns:html="http://www.w3.org/TR/REC-html40"><Worksheet ss:Name="S"><Table>
<Row><Cell><Data ss:Type="String">Specimen</Data></Cell><Cell><Data ss:Type="String">Load (N)</Data></Cell><Cell><Data ss:Type="String">Wear depth (<Font html:Face="Symbol">m</Font>m)</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">A1</Data></Cell><Cell><Data ss:Type="Number">10</Data></Cell><Cell><Data ss:Type="Number">12.5</Data></Cell></Row>
<Row><Cell><Data ss:Type="String">A2</Data></Cell><Cell><Data ss:Type="Number">10</Data></Cell><Cell><Data ss:Type="Number">13.5</Data></Cell></Row>
</Table></Worksheet></Workbook>
