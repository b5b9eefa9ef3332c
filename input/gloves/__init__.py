"""Data gloves: 5DT and CyberGlove."""
