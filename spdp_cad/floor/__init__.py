"""The survey of a drawing: its scale, what each line is, its doors and its free floor."""
