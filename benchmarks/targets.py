"""Figures beside their targets, with each miss marked."""


class Targets:
    def __init__(self):
        self.are_met = True

    def at_most(self, label, figure, limit):
        self._report(label, figure, f"at most {limit}", figure <= limit)

    def at_least(self, label, figure, limit):
        self._report(label, figure, f"at least {limit}", figure >= limit)

    def _report(self, label, figure, target, is_met):
        self.are_met &= bool(is_met)
        print(f"{label:76}{figure:6.2f}  (target: {target})", "MISSED" * (not is_met), flush=True)
