"""Running a contract on unknowns. Read `terms`, `solver`, `situations`, `execution` and `steps`, in that order.

Every value is an integer, as on the simulator, so truncation is exact and "some input will do" means a real one.
"""
