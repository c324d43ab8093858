"""The one class whose factors were seen, in another program's printout. The examples use it."""

_FACTORS = {
    "0337": (8.19, 25.65, 4.5),
    "NOx": (0.07, 0.6, 0.05),
    "2704": (0.9, 3.15, 0.4),
    "0330": (0.0144, 0.099, 0.012),
}
SMALL_BUS = {
    "document": "Пример: бензиновый автобус длиной до 5,5 м, переходный период",
    "factors": [
        {
            "pollutant": pollutant,
            "transitional_warmup_g_min": warmup,
            "transitional_run_g_km": run,
            "idle_g_min": idle,
        }
        for pollutant, (warmup, run, idle) in _FACTORS.items()
    ],
    "transitional_warmup_min": 4,
}
EXAMPLE_DAYS = {"warm_days": 0, "transitional_days": 181, "cold_days": 0}
