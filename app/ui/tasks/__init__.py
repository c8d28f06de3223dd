"""The pages that lead a task, in one folder for each family of tasks."""
