"""Row functions that several analyses share. Inside them forces are in N and moments in Nmm."""
