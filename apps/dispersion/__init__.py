"""Ground concentrations by МРР-2017 and ОНД-86. No Django."""
