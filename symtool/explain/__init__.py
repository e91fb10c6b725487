"""Results as people and scripts read them: words, JSON and a web page, all in the model's own names."""
