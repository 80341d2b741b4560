"""`rcbatch bench`: kernel speed beside the streaming limit, NumPy and the peers."""
