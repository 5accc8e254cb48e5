namespace ReliabilityDsl;

/// <summary>A statistic of the draws in an uncertainty analysis, other than their mean or a quantile.</summary>
public enum Statistic
{
    /// <summary>The standard deviation.</summary>
    StandardDeviation,

    /// <summary>The share of the draws in which a component ranks first by absolute value. Ties share.</summary>
    FirstRankShare,

    /// <summary>The share of the variance that knowing one parameter would remove: Sobol's first-order index.</summary>
    VarianceShare,
}
