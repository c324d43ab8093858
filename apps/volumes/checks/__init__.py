"""The checks behind the readiness list, which `apps.volumes.readiness` puts together."""
