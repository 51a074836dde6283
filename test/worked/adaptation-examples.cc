// SPDX-License-Identifier: GPL-2.0-only

#include "worked-example.h"

#include "ns3/streaming-bba-adaptation.h"
#include "ns3/streaming-bola-finite-adaptation.h"
#include "ns3/streaming-dynamic-adaptation.h"
#include "ns3/streaming-mpc-adaptation.h"

namespace ns3::streaming::test
{

namespace
{

const std::vector<double> RATES{1e6, 2e6, 4e6, 8e6};

/// Chunks are 4 s long, of constant rates, and a player holds 25 s.
AdaptationContext
At(double buffer, double throughput, uint32_t previous = 0, uint32_t chunksLeft = 100)
{
    AdaptationContext context{RATES, 4, buffer, 25, previous, throughput, 0, 8, chunksLeft};
    context.bytes = [](uint32_t, uint32_t encoding) { return RATES[encoding] * 4 / 8; };
    return context;
}

void
Throughput(Checks& check)
{
    const auto rule = CreateObject<ThroughputAdaptation>();
    // 0.9 of 4.5 Mbit/s carries 4, and 0.9 of 4.4 does not.
    check.Equal(rule->Choose(At(20, 4.5e6)), 2U);
    check.Equal(rule->Choose(At(20, 4.4e6)), 1U);
    // The third choice may take 0.729 of the buffer: 14.6 Mbit in 2 s, and a chunk of 4 Mbit/s
    // has 16.
    check.Equal(rule->Choose(At(2, 10e6)), 1U);
    // With a wait of 1 s, 0.9 of 10 Mbit/s brings 27 Mbit in time, and the top chunk has 32.
    AdaptationContext waiting = At(20, 10e6);
    waiting.wait = 1;
    check.Equal(rule->Choose(waiting), 2U);
}

void
Bba(Checks& check)
{
    // Four encodings have three steps in 10 s: at 8.33, 11.67 and 15 s.
    const auto rule = CreateObject<BbaAdaptation>();
    const std::vector<std::pair<double, uint32_t>> steps{{0, 0},
                                                         {4.9, 0},
                                                         {8.3, 0},
                                                         {8.4, 1},
                                                         {11.6, 1},
                                                         {11.7, 2},
                                                         {14.9, 2},
                                                         {15, 3},
                                                         {21, 3}};
    for (const auto& [buffer, encoding] : steps)
    {
        check.Equal(rule->Choose(At(buffer, 1)), encoding);
    }
}

void
Bola(Checks& check)
{
    // V = 21/(ln 8 + 5) = 2.966. With rates that double, encoding m gives way to the next at a
    // buffer of V·(5 + (m - 1)·ln 2): 12.78, 14.83 and 16.89 s.
    const auto rule = CreateObject<BolaAdaptation>();
    check.Equal(rule->Choose(At(12.7, 100e6)), 0U);
    check.Equal(rule->Choose(At(12.8, 100e6)), 1U);
    // It would take the top, but 2.5 Mbit/s carry only encoding 1.
    check.Equal(rule->Choose(At(17, 2.5e6)), 2U);
    // It keeps that when the throughput falls, until the buffer does too.
    check.Equal(rule->Choose(At(17, 1e6)), 2U);
    check.Equal(rule->Choose(At(14.8, 1e6)), 1U);
}

void
BolaFinite(Checks& check)
{
    // The first step lies at (target - 4 s) x (5 - ln 2)/(5 + ln 8). The target is 4 s for every
    // two chunks to the nearer end, from 12 s up to the buffer's 25 s.
    for (const auto& [since, left, step] :
         {std::tuple{1U, 100U, 4.867}, {10U, 100U, 9.734}, {100U, 8U, 7.3}, {100U, 100U, 12.776}})
    {
        for (uint32_t encoding : {0U, 1U})
        {
            AdaptationContext context = At(step + (encoding == 0 ? -0.01 : 0.01), 100e6, 0, left);
            context.chunksSinceSeek = since;
            check.Equal(CreateObject<BolaFiniteAdaptation>()->Choose(context), encoding);
        }
    }
}

void
Dynamic(Checks& check)
{
    // At 2.5 Mbit/s throughput takes 1, and bola's steps are as above.
    const auto rule = CreateObject<DynamicAdaptation>();
    check.Equal(rule->Choose(At(11, 2.5e6)), 1U);
    check.Equal(rule->Choose(At(16, 2.5e6)), 2U);
    check.Equal(rule->Choose(At(11, 2.5e6)), 0U);
    check.Equal(rule->Choose(At(9, 2.5e6)), 1U);
}

void
Mpc(Checks& check)
{
    const auto rule = CreateObject<MpcAdaptation>();
    const auto arrive = [&rule](double rate) {
        ChunkEvent chunk;
        chunk.bytes = rate / 8;
        chunk.firstBit = 0.5;
        chunk.arrived = 1;
        rule->OnChunk(chunk);
    };
    // After 6 and 3 Mbit/s the harmonic mean is 4, and the second sample was missed by 100%.
    arrive(6e6);
    check.Near(rule->GetForecast(), 6e6, 1);
    arrive(3e6);
    check.Near(rule->GetForecast(), 2e6, 1);
    // Chunks then take 2, 4, 8 and 16 s. Two are left, and the last had 4 Mbit/s. With 12 s in hand
    // it can keep that, for a score of 8.
    check.Equal(rule->Choose(At(12, 0, 2, 2)), 2U);
    // With 9 s the second would stall 3 s: 8 - 24. Stepping down after the first gives 4 + 0, and
    // stepping down at once 0 + 2.
    check.Equal(rule->Choose(At(9, 0, 2, 2)), 2U);
    // With 7 s the first would stall 1 s: 4 - 8 + 0.
    check.Equal(rule->Choose(At(7, 0, 2, 2)), 1U);
    // A rise for the last chunk gains what it costs, and a tie goes to the lower.
    check.Equal(rule->Choose(At(20, 0, 1, 1)), 1U);
    // After five more samples of 4 Mbit/s, the mean is theirs. The last was still foreseen with the
    // sample of 3, as 3.75, and so missed by a sixteenth.
    for (int i = 0; i < 5; ++i)
    {
        arrive(4e6);
    }
    check.Near(rule->GetForecast(), 4e6 / 1.0625, 1);
}

} // namespace

std::vector<WorkedExample>
ListAdaptationExamples()
{
    const TypeId slot = AdaptationPolicy::GetTypeId();
    return {{slot, "throughput", Throughput},
            {slot, "bba", Bba},
            {slot, "bola", Bola},
            {slot, "bola-finite", BolaFinite},
            {slot, "dynamic", Dynamic},
            {slot, "mpc", Mpc}};
}

} // namespace ns3::streaming::test
