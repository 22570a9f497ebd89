"""GMD, the FPGA card's multicast."""
