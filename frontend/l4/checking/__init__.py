"""From syntax trees to terms: imports, names, and types with overloading."""
