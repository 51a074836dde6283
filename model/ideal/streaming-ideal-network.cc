// SPDX-License-Identifier: GPL-2.0-only

#include "streaming-ideal-network.h"

#include "../client/viewer.h"
#include "../common/read-at-start.h"
#include "step-streamer.h"

#include "ns3/streaming-input-error.h"
#include "ns3/string.h"

namespace ns3::streaming
{

NS_OBJECT_ENSURE_REGISTERED(IdealNetwork);

/// Stands in for all clients and their links.
class IdealNetwork::Implementation : private Peer
{
  public:
    Implementation(Ptr<ProxyApplication> proxy,
                   Ptr<ClientApplication> client,
                   uint32_t hosts,
                   double step)
        : m_proxy(proxy),
          m_client(client),
          m_engine(proxy->StartEngine()),
          m_streamer(m_engine, step),
          m_options(client->GetOptions()),
          m_hosts(hosts)
    {
        client->TakeViewings();
        m_options.lead = m_options.startup;
        ScheduleNext();
    }

  private:
    /// A viewing that never stalls.
    class IdealViewer : Itinerary, public Viewer
    {
      public:
        IdealViewer(Implementation& network, const Workload& workload, uint64_t index)
            : Itinerary(workload, index, workload.GetHost(index, network.m_hosts)),
              Viewer(workload.catalog->Get(record.object), network.m_options, record),
              m_network(network)
        {
        }

        void Start()
        {
            if (std::exchange(m_paused, false))
            {
                m_network.Flush(m_object.id);
                Play(m_piece.end);
            }
            m_lastDelivery = GetNow();
            const Message request =
                MoveTo(TakePiece(),
                       GetTransfer() == 0 ? ++m_network.m_lastTransfer : GetTransfer(),
                       GetNow());
            m_timeZero = GetNow() - m_object.TimeAt(m_piece.begin);
            const uint64_t opening =
                std::min(m_object.ByteAt(m_object.TimeAt(m_piece.begin) + m_options.startup),
                         m_piece.end);
            const double wait =
                std::min(8 * ByteRange{request.range.begin, opening}.GetSize() / m_options.rate,
                         m_options.startup);
            m_network.m_transfers[GetTransfer()] = this;
            m_network.m_engine.OnMessage(m_network, request);
            m_timeZero =
                m_network.m_engine.transfers.Find(m_network, GetTransfer())->GetSchedule().timeZero;
            // Play begins once the opening has come at the client's rate, and the stream does not
            // wait.
            m_timeZero += wait;
            m_alarm.Set(m_timeZero + m_object.TimeAt(m_piece.end));
        }

        void Receive(const Message& frame, double now)
        {
            if (frame.type == Message::ENDED)
            {
                Finish(frame.stream, frame.range.end);
                return;
            }
            // Deliveries of one instant make up for a whole step, so storage is read between steps.
            if (now > m_lastDelivery)
            {
                Play(m_object.ByteAt(m_lastDelivery - m_timeZero));
            }
            m_lastDelivery = now;
            m_tuner.Hear(frame.stream, frame.range, frame.Has(Message::LAST));
            Take(frame, 0, now);
        }

      private:
        void Play(uint64_t upTo)
        {
            m_reception.PlayTo(std::min(upTo, m_piece.end));
            m_reception.NotePeak();
        }

        void OnAlarm()
        {
            if (m_paused)
            {
                Start();
                return;
            }
            m_network.Flush(m_object.id);
            Play(m_object.ByteAt(m_lastDelivery - m_timeZero));
            Play(m_piece.end);
            NS_ABORT_MSG_IF(m_reception.GetPosition() < m_piece.end,
                            "A scheme has planned bytes that come after they should play: "
                                << m_reception.GetPosition() << " to " << m_piece.end
                                << " of object " << m_object.id);
            m_paused = GetNextPause().has_value();
            m_network.m_engine.OnMessage(m_network, MakeStop(m_paused));
            if (m_paused)
            {
                m_alarm.Set(GetNow() + *GetNextPause());
            }
            else
            {
                record.outcome = ViewingRecord::COMPLETED;
                record.end = GetNow();
                CountChannels(record);
                m_network.Finish(GetTransfer(), ViewingRecord(record));
            }
        }

        Implementation& m_network;
        bool m_paused{false};
        double m_timeZero{0};
        double m_lastDelivery{0};
        Alarm m_alarm{[this] { OnAlarm(); }};
    };

    void Flush(ObjectId object)
    {
        m_engine.agenda.Handle([&] { m_streamer.Flush(object); });
    }

    void ScheduleNext()
    {
        if (m_next < m_client->m_indices.size())
        {
            m_arrival.Set(m_client->m_workload->viewings.at(m_client->m_indices[m_next]).time);
        }
    }

    void OnArrival()
    {
        const uint64_t index = m_client->m_indices[m_next++];
        ScheduleNext();
        m_viewers.try_emplace(index, *this, *m_client->m_workload, index).first->second.Start();
    }

    void Finish(uint32_t transfer, const ViewingRecord& record)
    {
        m_transfers.erase(transfer);
        m_viewers.erase(record.index);
        m_client->m_viewingTrace(record);
    }

    void Send(const Message& message) override
    {
        if (message.type == Message::MEDIA || message.type == Message::ENDED)
        {
            m_transfers.at(message.transfer)->Receive(message, m_engine.agenda.Now());
        }
    }

    Ptr<ProxyApplication> m_proxy;
    Ptr<ClientApplication> m_client;
    ProxyEngine& m_engine;
    StepStreamer m_streamer;
    ViewerOptions m_options;
    uint32_t m_hosts;
    std::size_t m_next{0};
    uint32_t m_lastTransfer{0};
    std::unordered_map<uint64_t, IdealViewer> m_viewers;
    std::unordered_map<uint32_t, IdealViewer*> m_transfers;
    Alarm m_arrival{[this] { OnArrival(); }};
};

TypeId
IdealNetwork::GetTypeId()
{
    static const auto atStart = ReadAtStart::Of<IdealNetwork>(&IdealNetwork::m_implementation);
    static TypeId tid =
        TypeId("ns3::streaming::IdealNetwork")
            .SetParent<Object>()
            .SetGroupName("Streaming")
            .AddConstructor<IdealNetwork>()
            .AddAttribute("Step",
                          "The longest that a stream goes unaccounted. It blurs the load over "
                          "time, and changes totals only under a cache that decides as bytes pass.",
                          StringValue("300s"),
                          atStart(MakeTimeAccessor(&IdealNetwork::m_step)),
                          MakeTimeChecker(MilliSeconds(10)));
    return tid;
}

IdealNetwork::IdealNetwork() = default;

IdealNetwork::~IdealNetwork() = default;

void
IdealNetwork::Connect(Ptr<ProxyApplication> proxy, Ptr<ClientApplication> client, uint32_t hosts)
{
    NS_ABORT_MSG_IF(m_implementation || proxy->GetNode() || client->GetNode(),
                    "The ideal network connects one proxy and one client, on no node");
    if (client->IsAdaptive())
    {
        throw InputError("the ideal network has no rates for an adaptation rule to measure");
    }
    proxy->m_hasTiming = false;
    m_implementation = std::make_unique<Implementation>(proxy, client, hosts, m_step.GetSeconds());
}

void
IdealNetwork::DoDispose()
{
    m_implementation.reset();
    Object::DoDispose();
}

} // namespace ns3::streaming
