// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_SRB_BUFFER_H
#define STREAMING_SRB_BUFFER_H

#include "ns3/nstime.h"
#include "ns3/streaming-running-buffer.h"

#include <deque>
#include <map>

namespace ns3::streaming
{

/// @addtogroup streaming-buffers
/// @{

/// Shared running buffers: they size themselves by the requests, and later ones share earlier ones.
class SrbBuffer : public RunningBuffer
{
  public:
    static TypeId GetTypeId();

    void Join(DeliveryPlan& plan, std::optional<BufferId> found) override;
    void OnStart(const Reader& reader, std::optional<BufferId> found, double now) override;

  protected:
    /// @return the object's requests within the popularity window
    std::size_t CountRequests(ObjectId object, double now);
    void OnDeadline(BufferId id, double now) override;
    void OnEnd(const Reader& reader,
               const std::vector<BufferId>& buffers,
               bool early,
               double now) override;

  private:
    struct Life
    {
        ObjectId object;
        double firstArrival;
        double lastArrival{0};
        uint32_t arrivals{0};
        bool frozen{false};                   ///< past the construction state
        std::map<StreamId, double> origins{}; ///< when each reader would have played time 0
    };

    /// Allocates a buffer, if need be in place of the latest ones of less popular objects.
    std::optional<BufferId> Allocate(const Reader& reader, double now);
    void Reclaim(BufferId id);
    /// Shrinks a buffer to what lies between its readers.
    void Fit(BufferId id, double now);
    /// The decision at the end of the construction state.
    void Review(BufferId id, Life& life, double now);

    Time m_popularityWindow;
    bool m_shrinkAtTail;
    bool m_fillFromPatches;
    std::map<BufferId, Life> m_lives;
    std::unordered_map<ObjectId, std::deque<double>> m_requests;
};

/// @}

} // namespace ns3::streaming

#endif // STREAMING_SRB_BUFFER_H
