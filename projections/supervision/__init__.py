"""What supervisors and officers read about many findings at once: trends, charts and the monthly report."""
