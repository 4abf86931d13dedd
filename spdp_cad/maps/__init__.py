"""ROS occupancy maps: read as the outlines of a free floor, and written from a drawing's floor."""
