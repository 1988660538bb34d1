"""From the declarations to the IR. Start at `lower.py`."""
