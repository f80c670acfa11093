"""From a document's lines to its headings, paragraphs, tables and running heads. It sees no pixels."""
