"""Japanese and English, and numbers as people type them."""
