"""Renderings of a report. They show its verdict and never work one out."""
