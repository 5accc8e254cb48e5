namespace ReliabilityDsl.Engine.Measures;

/// <summary>
/// Groups of members of <see cref="SystemQuantities"/>. A solver or a simulation prepares only the groups that the
/// requested measures read.
/// </summary>
[Flags]
internal enum RequiredQuantities
{
    /// <summary>Only the distribution of φ: its probabilities, availability, unavailability and mean.</summary>
    None = 0,

    /// <summary>The state probabilities and entry rates of the components.</summary>
    StateProbabilities = 1,

    /// <summary>The conditional availabilities and unavailabilities, with their gains and excesses.</summary>
    ConditionalLevels = 2,

    /// <summary>The conditional means, with their excesses.</summary>
    ConditionalMeans = 4,

    /// <summary>The probability that φ changes in a transition to the next state.</summary>
    NextChange = 8,

    /// <summary>The expected absolute change in φ in a transition to the next state.</summary>
    NextEffect = 16,

    /// <summary>The probability that φ changes in a transition to the previous state.</summary>
    PreviousChange = 32,

    /// <summary>The expected absolute change in φ in a transition to the previous state.</summary>
    PreviousEffect = 64,

    /// <summary>The probability that one state gives a higher φ than another.</summary>
    Exceedance = 128,

    /// <summary>The frequencies of the system failures that each transition causes.</summary>
    FailureFrequencies = 256,

    /// <summary>The mixed differences of the mean.</summary>
    Joint = 512,

    /// <summary>The busy members of the crews, and the queues of the crews and stocks.</summary>
    Resources = 1024,

    /// <summary>The expected amount by which φ is below each level.</summary>
    Shortfall = 2048,

    /// <summary>The part of each component in the lost output.</summary>
    Losses = 4096,
}
