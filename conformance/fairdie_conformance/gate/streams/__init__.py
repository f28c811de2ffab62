"""The claim on a running device: each output word meets a threshold, given all earlier output."""
