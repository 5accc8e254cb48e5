using ReliabilityDsl.Engine;
using ReliabilityDsl.Engine.Batches;
using ReliabilityDsl.Engine.Uncertainty;

namespace ReliabilityDsl.Analyses;

/// <summary>
/// Evaluates the draws of replicates on one thread. A draw joins a batch where it can. Otherwise it gets the ordinary
/// analysis of the model with its values, which serves every measure and every kind of model.
/// </summary>
/// <param name="study">The study.</param>
/// <param name="control">Cancels the work. It has no progress.</param>
/// <param name="reportDraws">Receives the number of draws that were finished since the last call.</param>
internal sealed class ReplicateRunner(UncertaintyStudy study, ProgressAndCancellation control, Action<int> reportDraws)
{
    private const int MaxWarnings = 5;

    /// <summary>An odd multiplier that keeps the seeds of simulations apart between studies and replicates.</summary>
    private const long SeedStride = 1_000_000_007;

    private readonly BatchEvaluator? batch = study.Plan is null ? null : new BatchEvaluator(study.Plan);
    private readonly double[] formulaValues = study.Program.CreateValues();
    private readonly double[] noise = new double[study.Keys.Length];
    private readonly double[][] rowValues =
        Array.ConvertAll(study.Keys, _ => new double[ReplicateSummary.GetCapacity(study.Design)]);

    private readonly List<string> warnings = [];

    private Dictionary<Result, int> RowIndices =>
        field ??= study.Keys.Index().DistinctBy(row => row.Item).ToDictionary(row => row.Item, row => row.Index);

    private HashSet<string> KnownMessages =>
        field ??= [.. study.Model.Warnings.Concat(study.AtMeans.Notes).Select(note => note.Message)];

    public ReplicateSummary Run(int replicate)
    {
        var pairCount = study.Design.PairCount(replicate);
        var draws = new LatinHypercube(study.Program, pairCount, new RandomStream(study.Options.Seed, replicate));
        var firstSeed = unchecked((study.Options.Seed * SeedStride + replicate) * SeedStride);
        var budget = study.Options.Analysis.CreateBudget(control);
        var getDrawnValues = GetDrawnValues;
        var cappedDraws = 0;
        Array.Clear(noise);
        warnings.Clear();
        for (var draw = 0; draw < 2 * pairCount; draw++)
        {
            draws.CopyDraw(draw, formulaValues);
            var flags = study.Program.Evaluate(formulaValues);
            cappedDraws += (flags & EvaluationFlags.Capped) == 0 ? 0 : 1;
            if (batch is null
                || (flags & EvaluationFlags.Unreliable) != 0
                || !batch.TryAdd(formulaValues, draw, getDrawnValues, budget))
            {
                AnalyzeDraw(draw, unchecked(firstSeed + draw));
                reportDraws(1);
            }

            if (batch is not null && (batch.IsFull || draw == 2 * pairCount - 1))
            {
                reportDraws(batch.Flush(rowValues, budget));
                budget = study.Options.Analysis.CreateBudget(control);
            }
        }

        var numbers = ReplicateSummary.Summarize(study.Design, rowValues, noise, draws.Partners, 2 * pairCount);
        return new ReplicateSummary(replicate, cappedDraws, numbers) { Warnings = [.. warnings] };
    }

    private DrawnValues GetDrawnValues()
    {
        var values = new DrawnValues(study.Probabilities);
        foreach (var (index, parameter) in study.Program.Inputs.Index())
        {
            values[parameter.Name] = double.IsFinite(formulaValues[index])
                ? formulaValues[index]
                : throw DrawErrors.ForMissingValue(study, parameter, values);
        }

        return values;
    }

    private void AnalyzeDraw(int draw, long seed)
    {
        var analysis = DrawErrors.WithDrawInErrors(GetDrawnValues(), values => Analyze(values, seed));

        // A cancelled simulation returns what it has so far.
        control.Cancellation.ThrowIfCancellationRequested();
        Array.ForEach(rowValues, values => values[draw] = double.NaN);
        var table = analysis.Table;

        // Only a sensitivity, a list of vectors or another structure can change the keys and not the number of rows.
        var hasSameRows = table.Count == study.Keys.Length
            && analysis.Model.System.Prototype == study.Model.System.Prototype
            && !table.Parameters.IsUsed
            && !table.Vectors.IsUsed;
        for (var i = 0; i < table.Count; i++)
        {
            if ((hasSameRows ? i : RowIndices.GetValueOrDefault(RowKeys.Of(table[i]), -1)) is >= 0 and var row)
            {
                rowValues[row][draw] = table.Values[i];
                noise[row] += Math.Pow((table.StandardErrors[i] ?? 0) / study.Design.Rows[row].Scale, 2);
            }
        }

        var messages = analysis.Model.Warnings.Concat(analysis.Notes)
            .Where(note => note.Severity == Severity.Warning)
            .Select(note => note.Message);
        warnings.AddRange([.. messages.Except(KnownMessages.Concat(warnings)).Take(MaxWarnings - warnings.Count)]);
    }

    private Analysis Analyze(DrawnValues values, long seed)
    {
        var model = study.Model.With(values);
        if (SweepRunner.HaveSameStructure(study.Model, model))
        {
            model.Compiled.ShareMdd(study.Model.Compiled);
        }

        // If the exact method reached a limit at the means, it would only do so again in each draw.
        var options = study.GetAnalysisOptions(seed, threads: 1);
        return Analyzer.Run(
            model, study.Query, study.IsSampled ? options with { Method = AnalysisMethod.Sample } : options, control);
    }
}
