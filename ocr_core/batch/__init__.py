"""Reading many pages: what to read, where results go, who reads, and what is already done."""
