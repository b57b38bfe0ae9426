"""The model on laser-generic, with one agent for each person and a cost that follows events."""
