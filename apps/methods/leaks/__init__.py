"""РД 39-0148306-413-88: leaks through seals, flanges and valves of gas-processing plants."""
