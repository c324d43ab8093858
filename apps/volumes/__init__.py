"""The ПДВ volume: its sections, texts, annexes and printing."""
