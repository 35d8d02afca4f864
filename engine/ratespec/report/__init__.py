"""Tables for people and for other programs: terminal, text, workbooks and pages."""
