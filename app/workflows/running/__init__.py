"""Recording a task from a sensor into a visit."""
