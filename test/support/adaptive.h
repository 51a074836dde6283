// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_ADAPTIVE_H
#define STREAMING_ADAPTIVE_H

#include "../../model/io/sabre-files.h"
#include "simulation.h"

namespace ns3::streaming
{

namespace test
{

/// The five rules that come with the module.
inline const std::vector<std::string> RULES{"bba", "bola", "dynamic", "mpc", "throughput"};

/// Takes the encodings that `Script` lists, a digit each, over and over.
class ScriptedAdaptation : public AdaptationPolicy
{
  public:
    static TypeId GetTypeId();
    uint32_t Choose(const AdaptationContext& context) override;

  private:
    std::string m_script;
    std::size_t m_next{0};
};

/// @return one title of 100, 200 and 400 kbit/s, in chunks of 4 s, that is watched from each of
/// `arrivals`
Workload MakeTitle(double duration, const std::vector<double>& arrivals = {0});

/// A run with no cache, an instant backbone, and one attached host that follows a script.
class ScriptedRun : public Simulation
{
  public:
    /// @param script the encodings of the chunks after each viewing's first
    ScriptedRun(Workload workload, const std::string& script, double accessRate = 1e9);

    /// Runs, and notes the chunks.
    const Summary& Play();
    /// @return the numbers of the chunks that arrived
    std::vector<uint32_t> GetNumbers() const;

    std::vector<ChunkEvent> chunks;
    std::vector<ChunkEvent> played;
};

/**
 * Plays a whole title without packets, as Sabre does: a request waits the period's latency, and
 * then receives at the period's rate. The periods repeat.
 */
ViewingRecord PlayWithoutPackets(const Ladder& ladder,
                                 double duration,
                                 const std::string& rule,
                                 const std::vector<LinkPeriod>& link,
                                 std::vector<ChunkEvent>* chunks = nullptr);

} // namespace test

} // namespace ns3::streaming

#endif // STREAMING_ADAPTIVE_H
