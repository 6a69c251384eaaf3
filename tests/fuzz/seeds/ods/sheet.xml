<table name="S"><table-row><table-cell><p>id</p></table-cell><table-cell><p>at</p></table-cell><table-cell><p>value</p></table-cell></table-row>
<table-row number-rows-repeated="2"><table-cell value-type="float" value="7" number-rows-spanned="2"><annotation><p>x</p></annotation><p>0<s c="2"/>7</p></table-cell>
<table-cell value-type="date" date-value="2024-03-25T08:29:59.9999"/><table-cell formula="=A1" value-type="time" time-value="PT27H30M" number-columns-repeated="2"/></table-row></table>
