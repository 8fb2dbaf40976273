"""The parts of an electronic delivery (電子納品): its folders, and the records in its XML."""
