namespace ReliabilityDsl.Engine.Simulation.Experiments.TimeAverages;

/// <summary>The part of a run that is recorded.</summary>
internal readonly record struct ObservationWindow(double Warmup, double Length);
