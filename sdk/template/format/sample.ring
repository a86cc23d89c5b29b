ring 30 7
