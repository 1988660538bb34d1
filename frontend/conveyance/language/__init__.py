"""From text to statements: words, then phrases, then the grammar; then what each condition and event says."""
