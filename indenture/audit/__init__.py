"""The audit bundle. `facts` gathers what is known as JSON, `report` lays that out, and `bundle` names the files."""
