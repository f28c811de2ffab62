"""Classes, ranks, draws and tail bounds at real sizes."""
