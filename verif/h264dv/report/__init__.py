"""What people and CI read: the terminal, HTML, JUnit, JSON and pictures."""
