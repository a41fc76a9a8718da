"""What every recipe shares. The recipe itself is in train.py."""
