// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_DISPATCHER_H
#define STREAMING_DISPATCHER_H

#include "../common/alarm.h"
#include "../network/peer.h"
#include "../network/send-schedule.h"

#include "ns3/streaming-catalog.h"
#include "ns3/streaming-events.h"
#include "ns3/traced-callback.h"

#include <list>
#include <map>
#include <optional>
#include <unordered_map>

namespace ns3::streaming
{

/// Decides what an origin sends next. All that is sent for one viewing shares its object's path.
class Dispatcher : public PeerListener
{
  public:
    Dispatcher(const Catalog& catalog,
               uint32_t packetSize,
               TracedCallback<const MediaEvent&>& sendTrace)
        : m_catalog(catalog),
          m_packetSize(packetSize),
          m_sendTrace(sendTrace)
    {
    }

    void OnMessage(Peer& peer, const Message& message) override;
    void OnTurn(uint64_t sender) override;
    void OnClosed(Peer& peer) override;

    std::size_t GetTransferCount() const
    {
        return m_transfers.size();
    }

  private:
    using TransferKey = std::pair<Peer*, uint32_t>;
    /// The requester's node, the object or its title, the token, and without one the transfer.
    using PathKey = std::tuple<uint32_t, ObjectId, uint32_t, TransferKey>;

    struct Path;

    /// Bytes of a transfer that go on one path and one schedule.
    struct Part
    {
        TransferKey transfer;
        Path* path;
        const MediaObject& object;
        Message request;
        RangeSet wanted;
        double since;
        SendSchedule schedule;
        double ownFree; ///< Path::free, for a request that has a path to itself
    };

    struct Path
    {
        Path(PathKey key, std::function<void()> onAlarm)
            : key(std::move(key)),
              alarm(std::move(onAlarm))
        {
        }

        const PathKey key;
        std::vector<Part*> parts;
        double free{GetNow()}; ///< when it has carried the packet before
        uint32_t number{0};
        uint32_t turns{0};      ///< asked for so far; only the latest counts
        Peer* awaited{nullptr}; ///< of which it has asked for a turn
        double awaitedRank{0};
        Alarm alarm;
    };

    /// A part's next packet.
    struct Candidate
    {
        Part* part;
        ByteRange range;
        double position;
        double due;
        double pathTime;
        double carried; ///< when the path can have carried it
    };

    /// Gives what a transfer has not sent of a range to the request's path and schedule.
    void Move(TransferKey key, const Message& request);
    void OnViewerMessage(Part& part, const Message& message);
    void AddPart(TransferKey key, const Message& request, RangeSet bytes);
    /// Removes the transfer's parts that have nothing to send, or all, and with the last the
    /// transfer.
    void Prune(TransferKey key, bool all);
    /// Runs the paths that have changed, and forgets those without parts.
    void RunChanged();
    /// Sends what is due and what the path and the connection allow.
    void Run(Path& path);
    Candidate GetNext(Part& part, double now) const;
    /// @return the packet nearest to play of those that can go now, and a fill's last; else it sets
    /// the path's alarm
    std::optional<Candidate> Choose(Path& path, double now) const;
    void AwaitTurn(Path& path, const Candidate& packet, double now);
    void Send(Path& path, const Candidate& packet, double now);

    const Catalog& m_catalog;
    const uint32_t m_packetSize;
    TracedCallback<const MediaEvent&>& m_sendTrace;
    std::map<TransferKey, std::list<Part>> m_transfers;
    std::map<PathKey, uint32_t> m_pathNumbers;
    std::unordered_map<uint32_t, Path> m_paths;
    std::vector<uint32_t> m_changed;
    uint32_t m_lastPath{0};
};

} // namespace ns3::streaming

#endif // STREAMING_DISPATCHER_H
