"""A search's hits as a report to hand over: CSV, XLSX or HTML."""
