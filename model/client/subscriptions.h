// SPDX-License-Identifier: GPL-2.0-only

#ifndef STREAMING_SUBSCRIPTIONS_H
#define STREAMING_SUBSCRIPTIONS_H

#include "../common/alarm.h"
#include "../network/multicast-router.h"

namespace ns3::streaming
{

/// What subscriptions need of their application.
class GroupHost
{
  public:
    virtual ~GroupHost() = default;
    virtual void Send(const Message& message) = 0;
    /// @return null if the node cannot join groups, or has lately heard none that it joined
    virtual MulticastRouter* GetRouter() = 0;
    /// @return an address at which the server can be reached now
    virtual Ipv4Address GetServer() const = 0;
    /// A group that was joined has got through, or has not for long enough to give it up.
    virtual void OnGroup(bool heard) = 0;
    /// @return whether to do without copies as soon as it joins, as it has no room for both
    virtual bool TrustsGroups() const = 0;
    virtual void OnGroupPacket(const Ptr<Packet>& packet) = 0;
};

/**
 * The multicast groups that one viewing has been invited to. The proxy sends unicast copies until
 * it is told that a group is heard, and again when it is told that the group has fallen silent.
 */
class Subscriptions
{
  public:
    /**
     * @param onMedia gets the packets of the groups, as if they had come by unicast
     * @param onMissed gets what they have skipped
     */
    Subscriptions(GroupHost& host,
                  const MediaObject& object,
                  std::function<void(const Message&)> onMedia,
                  std::function<void(ByteRange)> onMissed)
        : m_host(host),
          m_object(object),
          m_onMedia(std::move(onMedia)),
          m_onMissed(std::move(onMissed))
    {
    }

    void Add(const Message& invitation);
    /// Media has come by unicast, which may be a copy of a group's.
    void OnCopy(const Message& frame);
    /// A stream changes its pace, perhaps after a lull.
    void OnPace(const Message& notice);
    /// Leaves the stream's group, unless the invitation to it begins after `upTo`.
    /// @return the end of what the group had brought; 0 if it left none
    uint64_t Remove(StreamId stream, uint64_t upTo = NO_BYTE);
    void Clear();

  private:
    struct Subscription
    {
        Message invitation;
        MulticastRouter* router{nullptr}; ///< null while it is no member
        uint64_t membership{0};
        bool heard{false};
        uint64_t expected{0}; ///< the end of the furthest packet so far
        double lastPacket{0}; ///< from the group if that is heard, or else the latest copy
        double patience{0};   ///< how long after it the next is overdue
        double copiedSince{UNLIMITED};
        double rate{UNLIMITED}; ///< bit/s, if it has been announced
        double lullUntil{0};
    };

    void Join(Subscription& subscription);
    static void Leave(Subscription& subscription);
    void NotePacket(Subscription& subscription, uint64_t bytes) const;
    void Report(const Subscription& subscription);
    void OnMulticast(Message frame);
    void CheckSilence();

    GroupHost& m_host;
    const MediaObject& m_object;
    std::function<void(const Message&)> m_onMedia;
    std::function<void(ByteRange)> m_onMissed;
    std::map<StreamId, Subscription> m_subscriptions;
    uint64_t m_largestPacket{0};
    Alarm m_silenceAlarm{[this] { CheckSilence(); }};
};

} // namespace ns3::streaming

#endif // STREAMING_SUBSCRIPTIONS_H
