namespace ReliabilityDsl.Output.Layouts;

/// <summary>
/// The subjects of a <see cref="RankingTable"/>, in the order of their first results. There can be a million, of which
/// a few are shown. So the results are grouped by subject only for those.
/// </summary>
internal sealed class RankingSubjects
{
    private readonly List<MeasureSeries> allSeries;

    // For each series and each of its results, the index of the subject.
    private readonly List<int[]> subjectOfRow;

    /// <param name="allSeries">The results.</param>
    /// <param name="hasStates">Whether each state or pair of states of a component is a subject of its own.</param>
    public RankingSubjects(List<MeasureSeries> allSeries, bool hasStates)
    {
        this.allSeries = allSeries;
        var comparer = new SameSubject(hasStates);
        var known = new Dictionary<Result, Subject>(comparer);
        var index = 0;
        int FindOrAdd(Result row)
        {
            // Most results have the subject of the previous result, or the next subject.
            for (var guess = index; guess < Math.Min(index + 2, All.Count); guess++)
            {
                if (comparer.Equals(row, All[guess].FirstRow))
                {
                    return index = guess;
                }
            }

            if (!known.TryGetValue(row, out var subject))
            {
                All.Add(known[row] = subject = new Subject(All.Count, row));
            }

            return index = subject.Index;
        }

        subjectOfRow = allSeries.ConvertAll(series => series.Rows.ConvertAll(FindOrAdd).ToArray());
    }

    public List<Subject> All { get; } = [];

    /// <summary>Returns the score of each subject in one measure.</summary>
    public ImportanceScore[] ScoresIn(MeasureSeries series)
    {
        var scores = new ImportanceScore[All.Count];
        Array.Fill(scores, ImportanceScore.Undefined);
        var subjects = subjectOfRow[allSeries.IndexOf(series)];
        for (var row = 0; row < subjects.Length; row++)
        {
            scores[subjects[row]] = scores[subjects[row]].Including(series.Rows[row]);
        }

        return scores;
    }

    /// <summary>Returns all results of each of the subjects.</summary>
    public List<Result[]> RowsOf(List<Subject> subjects)
    {
        var rows = new List<Result>?[All.Count];
        subjects.ForEach(subject => rows[subject.Index] = []);
        for (var series = 0; series < allSeries.Count; series++)
        {
            for (var row = 0; row < subjectOfRow[series].Length; row++)
            {
                rows[subjectOfRow[series][row]]?.Add(allSeries[series].Rows[row]);
            }
        }

        return subjects.ConvertAll(subject => rows[subject.Index]!.ToArray());
    }

    /// <summary>A component, unit, state, parameter or pair, with its index in <see cref="All"/>.</summary>
    internal sealed record Subject(int Index, Result FirstRow);

    private sealed class SameSubject(bool hasStates) : IEqualityComparer<Result>
    {
        public bool Equals(Result? x, Result? y) => (x!.Component ?? x.Parameter) == (y!.Component ?? y.Parameter)
            && (!hasStates || (x.State == y.State && x.Versus == y.Versus));

        public int GetHashCode(Result obj) => HashOf(obj.Component ?? obj.Parameter)
            + (hasStates ? 31 * HashOf(obj.State) + HashOf(obj.Versus) : 0);

        private static int HashOf(string? name) => Engine.NameBuilder.Comparer.GetHashCode(name ?? "");
    }
}
