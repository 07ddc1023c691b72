"""The engine, in rooms that each import only those before them. docs/architecture.md follows a case through them.

model → elements → contact → solve → post → refinement → solid → export → verification → joints
"""
