"""From L4 text to its syntax tree. lark gives the tokens, and recursive descent follows the layout."""
