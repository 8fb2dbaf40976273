"""Opening, decoding, locking and replacing files, whatever they hold."""
