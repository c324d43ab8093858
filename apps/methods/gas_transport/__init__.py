"""What compressor and distribution stations let out. docs/methods/gas-transport.md names the origin."""

DOCUMENT = "Объёмы газа по СТО Газпром 3.3-2-044-2016 и 11-2005 в передаче сторонней диспетчерской программы"
