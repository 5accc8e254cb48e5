namespace ReliabilityDsl.Engine.Measures;

/// <summary>The measures that answer one question about a system. The help lists measures by these groups.</summary>
/// <param name="Question">The question, as a heading.</param>
/// <param name="Measures">The measures, with the most common ones first.</param>
internal sealed record MeasureGroup(string Question, params Measure[] Measures)
{
    /// <summary>All groups, with the most common ones first. Every measure is in exactly one group.</summary>
    public static MeasureGroup[] All { get; } =
    [
        new(
            "How available is the system?",
            Measure.Availability, Measure.Unavailability, Measure.Mean, Measure.Probability),
        new(
            "How much output is lost, and which component loses it?",
            Measure.Loss, Measure.LossShare, Measure.Shortfall),
        new(
            "What are the totals of a period?",
            Measure.DownTime, Measure.Failures, Measure.TotalShortfall),
        new(
            "How often does the system fail, and for how long?",
            Measure.FailureFrequency, Measure.MeanDownTime, Measure.MeanUpTime),
        new(
            "Will the system survive a mission?",
            Measure.Reliability, Measure.Unreliability, Measure.Mttf),
        new(
            "Which component matters most?",
            Measure.Birnbaum, Measure.Criticality, Measure.Raw, Measure.Rrw, Measure.VeselyFussell,
            Measure.NBirnbaum, Measure.NBirnbaumEffect, Measure.PBirnbaum, Measure.PBirnbaumEffect),
        new(
            "Which component causes the failures?",
            Measure.BarlowProschan, Measure.HellmichBerg, Measure.HellmichBergRate, Measure.Natvig),
        new(
            "Which time or parameter is worth improving?",
            Measure.B1, Measure.B2, Measure.AvailabilitySensitivity, Measure.MeanSensitivity,
            Measure.B1Scaled, Measure.B2Scaled),
        new(
            "Are there enough people and spare parts?",
            Measure.Utilisation, Measure.QueueLength),
        new(
            "What does each state of a component mean for the system?",
            Measure.StateProbability, Measure.ConditionalAvailability, Measure.ConditionalMean,
            Measure.Cm, Measure.CmRate),
        new(
            "Do two improvements help or replace each other?",
            Measure.Joint, Measure.Jsim, Measure.JointStructural),
        new(
            "Which combinations of components fail the system, or keep it working?",
            Measure.CutVector, Measure.PathVector, Measure.CutCount, Measure.PathCount,
            Measure.CutOrders, Measure.PathOrders, Measure.Signature),
        new(
            "Which component matters most, by its position in the structure alone?",
            Measure.Structural, Measure.CriticalVector, Measure.CriticalCount, Measure.CmStructural),
        new(
            "Is the structure coherent?",
            [Measure.Monotone, Measure.Coherent, Measure.Diagonal, .. Measure.RelevanceMeasures,
                .. Measure.ClassMeasures]),
    ];
}
