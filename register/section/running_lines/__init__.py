"""The station's running lines as one section meets them: receiving a train on one, and starting it from one."""
