"""Writers: the result JSON, pictures, the report and fleet formats."""
