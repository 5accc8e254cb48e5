namespace ReliabilityDsl.Engine.Exact;

/// <summary>
/// A variable of the MDD that stands for several components, as <see cref="LossAttribution"/> needs it.
/// </summary>
/// <param name="Variable">The index of the variable.</param>
/// <param name="MemberCount">The number of its components that φ reads.</param>
/// <param name="MeanDegraded">The mean number of them that are below their best values.</param>
/// <param name="Mix">Gets the probability with which each component keeps its value instead of taking its best.</param>
internal sealed record JointLoss(int Variable, int MemberCount, double MeanDegraded, Func<double, JointMixture> Mix);

/// <summary>A <see cref="JointLoss"/> at one node of the integral.</summary>
/// <param name="Probabilities">The distribution of the variable, by rank.</param>
/// <param name="Restorations">The probability of each change of rank when a component takes its best value.</param>
internal sealed record JointMixture(
    double[] Probabilities, IEnumerable<(int Component, int From, int To, double Probability)> Restorations);
