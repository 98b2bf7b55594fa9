"""The formulas: plain functions over broadcasting arrays, in N, mm and MPa unless a name says otherwise."""
