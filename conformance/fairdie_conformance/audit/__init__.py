"""The audit of a capture: does the source fit, and did the device compute the algorithm?"""
